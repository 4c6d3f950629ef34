"""A button that takes a file from the reader's computer."""

from collections.abc import Callable
from typing import Any

import ipywidgets

from twlib import files
from twlib.display.markup import as_html
from twlib.errors import InputError

# Jupyter's server drops a message of over 10 MiB without a word, and the button then waits for an answer
# for ever. So the browser cuts a large file to one byte over the limit, which is enough to have it refused.
# The button's file input is not in the page, and can be reached only at the moment when the button clicks it.
_CUT_LARGE_FILES = """
window.twlibCutsLargeFiles ??= (() => {
  function cut({ target: input }) {
    const [file] = input.files, shortened = new DataTransfer();
    if (!file || file.size <= LIMIT) return;
    shortened.items.add(new File([file.slice(0, LIMIT + 1)], file.name));
    input.files = shortened.files;
  }
  document.addEventListener("click", (event) => {
    if (!event.target.closest?.(".twlib-upload button")) return;
    const inputs = HTMLInputElement.prototype, click = inputs.click;
    inputs.click = function () {
      this.addEventListener("change", cut, true);
      click.call(this);
    };
    setTimeout(() => { inputs.click = click; });
  }, true);
  return true;
})();
""".replace("LIMIT", str(files.MAX_BYTES))


class Upload(ipywidgets.HBox):
    """A button that asks for a file, and beside it the reason if the file is refused."""

    def __init__(self, label: str, accept: str, received: Callable[[bytes, str], Any]) -> None:
        self._received = received
        self.button = ipywidgets.FileUpload(description=label, accept=accept, layout={"width": "auto"})
        self.button.observe(self._chosen, "value")
        self.refusal = ipywidgets.HTML()
        code = {"output_type": "display_data", "data": {"application/javascript": _CUT_LARGE_FILES}}
        script = ipywidgets.Output(outputs=[code | {"metadata": {}}], layout={"display": "none"})
        super().__init__([self.button, self.refusal, script], layout={"flex_flow": "row wrap"})
        self.add_class("twlib-upload")

    @property
    def value(self) -> Any:
        """The files in hand, as `ipywidgets.FileUpload` holds them. Setting it is the same as choosing them."""
        return self.button.value

    @value.setter
    def value(self, chosen: Any) -> None:
        self.button.value = chosen

    def _chosen(self, _change: Any) -> None:
        try:
            for file in self.value:
                try:
                    data = files.check_size(bytes(file["content"]), file["name"])
                except InputError as error:
                    self.refusal.value = as_html(error)
                else:
                    self.refusal.value = ""
                    self._received(data, file["name"])
        finally:
            self.value = ()  # So that the same file can be chosen again.


def upload(label: str, accept: str, received: Callable[[bytes, str], Any]) -> Upload:
    """A button that calls ``received(data, name)`` with the file chosen, unless that is over the size limit.

    `accept` lists the endings that the browser offers, such as ``".csv,.txt"``.
    """
    return Upload(label, accept, received)
