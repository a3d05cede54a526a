"""A program over files, which needs nothing of slotproof: `python program.py INSTANCE PLAN`.

It puts each demand above all that came before on its route.
"""

import json
import sys
from itertools import pairwise
from pathlib import Path

instance = json.loads(Path(sys.argv[1]).read_text())
top = {}
lightpaths = []
for demand in instance["demands"]:
    route = demand["routes"][0]
    start = max(top.get(arc, 0) for arc in pairwise(route))
    top.update(dict.fromkeys(pairwise(route), start + demand["width"]))
    lightpaths.append({"demand": demand["id"], "route": route, "start": start})
Path(sys.argv[2]).write_text(json.dumps({"lightpaths": lightpaths}))
