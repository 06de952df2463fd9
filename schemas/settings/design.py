"""Settings of the `design` stage."""

from typing import Literal, Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from transitplan.schemas.settings.section import Section


class LineEnds(Section):
    from_stops: tuple[str, ...] = Field(default=(), alias="from")
    """The line starts at exactly one of these; anywhere if there are none."""
    to_stops: tuple[str, ...] = Field(default=(), alias="to")
    """The line ends at exactly one of these; anywhere if there are none."""


class DesignSettings(Section):
    objective: Literal["population", "trips"] = "trips"
    """What to maximise."""
    budget: NonNegativeFloat | None = None
    """The most that new stops and links may cost."""
    wait_minutes: NonNegativeFloat = 0
    """Added to every journey when it is compared with the other mode."""
    lines: tuple[LineEnds, ...] = ()
    """The lines to design, each as `{from: [...], to: [...]}`; by default one, with free ends."""
    share_links: bool = True
    """Whether designed lines may run on the same link. They may always cross at a stop."""
    required_stops: tuple[str, ...] = ()
    """Stops that a line must serve."""
    forbidden_stops: tuple[str, ...] = ()
    """Stops that no designed line may use."""
    min_spacing_km: NonNegativeFloat = 0
    """The shortest new link between two stops."""
    max_spacing_km: PositiveFloat | None = None
    """The longest new link between two stops."""
    cost_per_km: NonNegativeFloat = 1
    """The `build_cost` of links that are proposed from coordinates. At 1, the budget counts km."""

    @model_validator(mode="after")
    def _spacing_is_ordered(self) -> Self:
        if self.max_spacing_km is not None and self.min_spacing_km > self.max_spacing_km:
            raise ValueError("min_spacing_km is above max_spacing_km; lower it")
        return self

    @property
    def line_ends(self) -> dict[str, LineEnds]:
        """The lines to design, by the id that they get."""
        return {f"D{number}": ends for number, ends in enumerate(self.lines or (LineEnds(),), 1)}
