"""What each question hands back."""
