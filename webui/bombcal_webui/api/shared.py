"""What the API's routes share: their blueprint, and the reading of a request's body."""

from typing import Any, TypeVar

from flask import Blueprint, request
from pydantic import BaseModel, ConfigDict, ValidationError

from bombcal_calc import Sample
from bombcal_webui import hidden

blueprint = Blueprint("api", __name__, url_prefix="/api/v1")


class Body(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, defer_build=True)


_Model = TypeVar("_Model", bound=Body)


def body(model: type[_Model]) -> _Model:
    try:
        return model.model_validate_json(request.get_data() or b"{}")
    except ValidationError as error:
        first = error.errors()[0]
        where = ".".join(map(str, first["loc"])) or "the body"
        raise ValueError(f"{first['msg']}: {where}. See the API's page in docs.") from None


def sample_with(base: dict[str, Any], sent: dict[str, Any]) -> Sample:
    hidden.require_same_kind(base.get("kind", ""), (base | sent).get("kind", ""))
    sample = Sample.from_dict(base | sent)
    if "bomb_water_ml" not in sent:
        return sample
    # As if typed: 1 ml that was sent says more than the default of 1 ml.
    return Sample.from_text({"bomb_water_ml": repr(sample.bomb_water_ml)}, base=sample)
