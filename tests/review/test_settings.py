import json

from spectraview.chem.modifications import ModRule
from spectraview.chem.tolerance import Tolerance
from spectraview.model.settings import AnnotationSettings, EngineSettings
from spectraview.review.settings import from_json, to_json


def test_settings_survive_json():
    rules = (ModRule.parse("+79.966@STY"), ModRule.parse("Acetyl@Protein N-term"))
    for settings in (
        AnnotationSettings(tolerance=Tolerance(0.5, "da"), series=("c", "z•"), losses=False),
        EngineSettings(fixed_mods=(), variable_mods=rules, specificity="semi"),
    ):
        assert from_json(type(settings), json.loads(json.dumps(to_json(settings)))) == settings


def test_unknown_and_unusable_values_leave_the_defaults():
    stored = {"tolerance": "wide", "losses": "no", "series": [1], "new": 1, "internal": True}
    assert from_json(AnnotationSettings, stored) == AnnotationSettings(internal=True)
    assert from_json(EngineSettings, {"specificity": "half"}) == EngineSettings()
    assert from_json(EngineSettings, None) == EngineSettings()
