# Inserts the statements that are written between the braces.

INSERT DATA { }
