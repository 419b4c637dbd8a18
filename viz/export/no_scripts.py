"""What a web page says where its scripts cannot run.

The notice is plain text that a script takes away. A <noscript> would stay hidden where scripts are stripped from the
page, or are blocked by a security policy.
"""

_STYLE = "margin:6px;font:13px/1.4 Arial,sans-serif;text-align:center;color:#59636d"
# It stands right after its notice, which is so gone before the page is painted.
_REMOVAL = '<script>document.querySelectorAll(".unsatviz-no-scripts").forEach(each => each.remove())</script>'


def notice(loss: str) -> str:
    """`loss` ends the sentence "Scripts cannot run here, so"."""
    words = f"Scripts cannot run here, so {loss}. Open the file in a web browser that allows JavaScript."
    return f'<p class="unsatviz-no-scripts" style="{_STYLE}">{words}</p>{_REMOVAL}'
