"""What is kept on disk: results, trained models, and the reference records."""
