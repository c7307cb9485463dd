"""The Hecke algebra on homology: its operators, its eigenspaces, and the forms that it gives."""
