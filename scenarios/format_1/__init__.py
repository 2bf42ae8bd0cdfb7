"""The bundled cases as format 1 files inherit them. They never change."""
