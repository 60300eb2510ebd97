def test_the_demo_shows_each_scene(acsf, tmp_path):
    outcome = acsf("demo", "--out", tmp_path / "tour")
    assert (outcome.status, outcome.err) == (0, "")
    for words in ("emergency tone on", "a repeated correction", "a door is open"):
        assert words in outcome.out
    assert len(list((tmp_path / "tour").glob("*.log"))) == 3
