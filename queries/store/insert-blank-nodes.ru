# Inserts the statements that are written between the first braces. Virtuoso takes no blank nodes in INSERT DATA.

INSERT { } WHERE {}
