"""The page as a function of the session: a file for each part of it, with every label that the user sees there.

A control stands beside what it does, which is one of three things:

    w.button("Pool", pool_ticked)       a function in `actions`; so too for ticks, menus, boxes and sliders
    w.download("Save study", "study")   an entry of `DOWNLOADS`, in downloads.py
    w.script_button("Undo", "undo")     an entry of assets/controls/buttons.js
"""
