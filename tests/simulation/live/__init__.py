"""Live desks: a mock's books are the truth, and a fallible person stands between them and the desk."""
