"""A programme's logs, and suctions that span decades, in the page."""

HIGH_SUCTIONS = "suction (kPa),net stress (kPa),shear stress (kPa)\n" + "".join(
    f"{suction},{stress},{5 + 0.6 * stress + suction / (1.5 + suction / 260):.1f}\n"
    for suction in (0, 50, 250, 750, 20_000, 300_000)
    for stress in (100, 200, 300)
)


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
