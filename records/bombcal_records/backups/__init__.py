"""Backup and restore. They work on the folder, so they do not need records that will open."""
