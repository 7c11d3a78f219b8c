"""Tables of terms: CSV, TSV, xlsx and plain lists, read as thesauri."""
