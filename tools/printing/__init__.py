"""What `pdf.py` needs to bind the built site into one book."""
