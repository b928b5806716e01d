"""Trains the networks of the adaptive method. Run it with build/train."""
