"""Edits are functions from a project to a new one. They raise InputError and change nothing if refused."""
