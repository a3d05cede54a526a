"""`check --explain-blocking`: whether each blocked request had room when it arrived."""
