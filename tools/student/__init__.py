"""What `student_notebooks.py` needs to turn MyST into plain Markdown."""
