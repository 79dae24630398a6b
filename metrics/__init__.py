"""Pure functions that score forecasts and compare samples."""
