# Deletes the statements that are written between the braces.

DELETE DATA { }
