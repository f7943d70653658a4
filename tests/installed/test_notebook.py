import sys
from pathlib import Path

import failtime
from IPython.core.formatters import DisplayFormatter


def test_models_and_plots_display():
    model = failtime.load(failtime.MODELS / "teaching/pumps.dft")
    shown = [
        model,
        model.draw(1000),
        failtime.plot(model),
        model.importance(1000).plot(),
        model.simulate([500, 900]).plot(),
        failtime.equiv(model, model.without_spares()).draw(),
    ]
    for each in shown:
        assert "<svg" in DisplayFormatter().format(each)[0]["image/svg+xml"]
    assert "B10" in DisplayFormatter().format(failtime.report(model, time=1000))[0]["text/html"]
    assert "MTTF" in DisplayFormatter().format(model.evaluate())[0]["text/plain"]


def test_types(shell):
    Path("study.py").write_text("import failtime\nmean: str = failtime.load('a.dft').mttf()\n")
    assert 'expression has type "float"' in shell(
        sys.executable, "-m", "mypy", "--strict", "study.py", status=1
    )
