"""Dialogs that style and export figures."""
