"""`python -m lonja.ontology.schema` writes lonja.owl and shapes.ttl anew."""

from .files import generated_files

if __name__ == "__main__":
    for path, text in generated_files().items():
        path.write_bytes(text.encode())
        print(path)
