import importlib
import json
import sys

from . import FILE

PARTS = ("asian", "baskets", "notes", "barrier", "heston", "local_vegas")

found = json.loads(FILE.read_text()) if FILE.exists() else {}
for part in sys.argv[1:] or PARTS:
    found[part] = importlib.import_module(f".{part}", __package__).values()
FILE.write_text(
    "{\n" + ",\n".join(f'  "{part}": {json.dumps(found[part])}' for part in PARTS if part in found) + "\n}\n"
)
