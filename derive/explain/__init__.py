"""What `derive` prints."""
