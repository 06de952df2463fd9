"""Tables, settings and the artifact store."""
