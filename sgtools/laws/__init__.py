"""The count in a ball, and the distance laws that follow from it."""
