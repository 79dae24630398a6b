"""Models, and the trainers that fit them."""
