#!/usr/bin/env bash
# Installs the newest wheel of build/dist in a minimal Debian 12 that has only Python, and uses it there. Then runs
# its program on an emulated processor that has no AVX. Needs root.
set -euo pipefail
cd "$(dirname "$0")/.."
wheel=$(find build/dist -name '*-cp311-*.whl' | sort | tail -1)
root=$PWD/build/bare-root

if [[ ! -x $root/usr/bin/python3 ]]; then
  mirror=$(apt-get indextargets --format "\$(REPO_URI)" 'Codename: bookworm' | head -1)
  debootstrap --variant=minbase --include=python3,python3-venv bookworm "$root" "$mirror" >/dev/null
fi
rm -rf "$root/try"
mkdir "$root/try"
cp "$wheel" docs/python.md tests/python/tutorial.py "$root/try"
# The root has no network. The last two are for the tutorial's sections on frames and on Optuna.
build/wheel-env-cpython-311/bin/pip download --quiet --disable-pip-version-check --dest "$root/try" numpy pandas optuna

chroot "$root" /usr/bin/env -i PATH=/try/env/bin:/usr/bin HOME=/try /bin/bash -euo pipefail <<'END'
cd /try
python3 -m venv env
pip install --quiet --no-index --find-links . sonde-opt
sonde init reactor --example maximize
sonde run reactor --budget 10 --quiet >/dev/null
python -c 'import sonde; study = sonde.Study("reactor"); study.tell(study.ask()[0], {"yield": 1000, "cost": 1})'
sonde export reactor | grep -q ',1000,1$'
sonde ask reactor --out batch.xlsx
python -c 'import sonde; assert [t.state for t in sonde.Study("reactor").trials[-2:]] == ["done", "pending"]'
python - <<'PYTHON'
import sonde
try:
    sonde.minimize(lambda x: x, {"x": (0.0, 1.0)}, 9, model="deep-kernel")
    raise AssertionError("the deep kernel was not refused")
except ValueError as error:
    assert "the Python package leaves out" in str(error), error
PYTHON
pip install --quiet --no-index --find-links . pandas optuna
python tutorial.py python.md >/dev/null
END

qemu-x86_64 -cpu qemu64 "$root"/try/env/lib/python3*/site-packages/sonde/bin/sonde ask "$root/try/reactor" -n 2 >/dev/null
echo "The wheel works: $wheel, $(du -h "$wheel" | cut -f1)."
