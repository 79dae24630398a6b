"""The stacked LSTM: its weights, and two engines that compute with them."""
