def test_the_demo_shows_each_scene_and_ends_with_a_report(acsf, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outcome = acsf("demo")
    assert (outcome.status, outcome.err) == (0, "")
    for words in ("emergency tone on", "a repeated correction", "a door is open"):
        assert words in outcome.out
    assert "<html" in (tmp_path / outcome.out.split()[-1]).read_text("utf-8")
