"""Sends the webhooks, on a thread of its own, from the stored events."""
