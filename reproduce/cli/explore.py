"""`cortisync explore`"""

import tempfile
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path

from .files import guarding_inputs
from .options import ModelName, ParameterFile, RunSeed, Settings, chosen_seed, make_model
from .output import say


@guarding_inputs
def explore(
    model: ModelName | None = None,
    /,
    *,
    settings: Settings = None,
    file: ParameterFile = None,
    port: int = 0,
    no_browser: bool = False,
    seed: RunSeed = None,
) -> None:
    """Change a model in the browser, and see what it does and which claims survive.

    Parameters
    ----------
    port
        The port on 127.0.0.1. The default is any free one.
    no_browser
        Only print the address.
    """
    from cortisync.models.engine.definition import check_seed
    from cortisync.reproduce.explorer import serve
    from cortisync.reproduce.harness.judging import FIRST_MODEL

    def ready(address: str) -> None:
        say(f"The explorer is at {address} until you press Ctrl-C.")
        if not no_browser:
            # Other accounts can read a browser's command line, so the secret goes in a file.
            link = Path(private, "explorer.html")
            link.write_text(f'<meta http-equiv="refresh" content="0;url={address}">')
            # Some browsers return only when they are closed.
            threading.Thread(target=webbrowser.open, args=[link.as_uri()], daemon=True).start()

    first = make_model(model or FIRST_MODEL, settings, file)
    with tempfile.TemporaryDirectory() as private, suppress(KeyboardInterrupt):
        serve(first, port, ready, check_seed(chosen_seed(first, seed, file)))
