"""El Salvador: Documentos Tributarios Electrónicos under Normativa de Cumplimiento 2.0."""
