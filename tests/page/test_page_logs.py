"""A programme's logs, and suctions that span decades, in the page."""

from playwright.sync_api import expect

HIGH_SUCTIONS = "suction (kPa),net stress (kPa),shear stress (kPa)\n" + "".join(
    f"{suction},{stress},{5 + 0.6 * stress + suction / (1.5 + suction / 260):.1f}\n"
    for suction in (0, 50, 250, 750, 20_000, 300_000)
    for stress in (100, 200, 300)
)


def test_a_channel_is_hidden_from_the_layers_menu(user):
    user.choose("#example", "drained-programme")
    user.choose("#figure", "stress-strain")
    user.shot("programme-of-logs")
    assert "Volume strain" in user.words() and "Void ratio" not in user.words()
    user.page.click(".menu:has(#layer-volume-change) > summary")
    user.click("#layer-volume-change")
    assert "Volume strain" not in user.words() and "Void ratio" in user.words()


def test_one_specimen_has_no_fit_and_still_shows_its_channels(user):
    rows = "".join(f"{strain},100,{200 * (1 - 0.5**strain):.1f},{strain / 10}\n" for strain in range(15))
    user.upload("data", "one.csv", f"axial strain (%),sigma3 (kPa),deviator (kPa),volume strain (%)\n{rows}".encode())
    user.choose("#figure", "stress-strain")
    assert "Volume strain" in user.words()


def test_the_control_says_which_suction_axis_was_chosen(user):
    def chosen():
        return user.page.locator("#option-log option:checked").text_content()

    def is_log():
        return user.plot("unsatviz.plots.sheet(plot).pointing.planes[0].axes[0].isLog")

    user.choose("#figure", "suction")
    assert (chosen(), is_log()) == ("automatic: no", False)
    user.upload("data", "high.csv", HIGH_SUCTIONS.encode())
    user.choose("#figure", "suction")
    user.shot("high-suctions")
    assert (chosen(), is_log()) == ("automatic: yes", True)
    user.page.click(".menu:has(#option-log) > summary")
    user.choose("#option-log", "false")
    assert (chosen(), is_log()) == ("no", False)


def test_the_cuts_slider_runs_along_the_logarithmic_axis(user):
    user.upload("data", "high.csv", HIGH_SUCTIONS.encode())
    user.click("#sections")
    slider = user.page.locator("#cut-cut_suction-input")
    assert user.page.text_content("#reading-cut_suction") == "750 kPa"  # The tested suction nearest the middle.
    assert 0.4 < int(slider.input_value()) / int(slider.get_attribute("max")) < 0.6
    slider.press("ArrowRight")
    expect(user.page.locator("#side-plot")).to_contain_text("Suction 800 kPa")
    user.shot("high-suction-sections")
