"""Forecasting in practice: intervals, seasons, backtests and the recommended forecast."""
