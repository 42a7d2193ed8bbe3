"""Usage: tutorial.py PAGE

Runs the blocks of Python in a page of the manual, one after another, and checks what the page says they print. A block
whose first line says that it needs a cluster is only compiled.
"""

import contextlib
import io
import re
import sys
from pathlib import Path

if __name__ == "__main__":
    blocks = re.findall(r"```python\n(.*?)```", Path(sys.argv[1]).read_text(), re.DOTALL)
    assert len(blocks) >= 8
    for block in blocks:
        code = compile(block, sys.argv[1], "exec")
        if block.startswith("# On a cluster"):
            continue
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(code, globals())  # noqa: S102
        for line in re.findall(r"# prints (.*)", block):
            assert line in printed.getvalue(), (line, printed.getvalue())
