"""The result of each analysis of a dam."""

from dataclasses import dataclass, field, replace

import numpy as np

from fem.arrays import Array
from fem.case.dam_case import DamCase
from fem.errors import InputError
from fem.mesh.core.mesh import Mesh
from fem.motion import GroundMotion
from fem.reprs import Brief
from fem.results.body import Body
from fem.results.fields import Envelope, Fields
from fem.results.nonlinear import Nonlinear
from fem.results.thrust import Thrust
from fem.warning import RunWarning


@dataclass(frozen=True)
class Static(Brief):
    """Every static load. With uplift, stresses and section forces are effective ones."""

    fields: Fields
    uplift: Array  # (cuts, 3): the part of `fields.section_forces` that is due to `loads.uplift`
    envelope: Envelope
    probes: dict[str, dict[str, float]]
    temperature: Array | None = None  # (nodes,): the change since grouting, K; None without one
    thrust: Thrust | None = None  # of a 3D dam on its abutments


@dataclass(frozen=True)
class Modes(Brief):
    """Natural modes, longest period first, each scaled to a largest displacement of 1."""

    periods: Array  # s
    damping: Array  # ratio to critical
    participation: Array  # (modes, dimension)
    effective_mass: Array  # (modes, dimension), kg, per metre in 2D
    total_mass: Array  # (dimension,), with the water that moves with a rigid dam
    displacement: Array  # (nodes, dimension, modes)
    pressure: Array  # (wet nodes, modes)
    water_pressure: Array | None  # (nodes of the whole mesh, modes), zero outside the water; None if it is not meshed


@dataclass(frozen=True)
class Resonance(Brief):
    """The fundamental peak of the frequency response, for a system that radiates and so has no natural modes."""

    period: float  # s
    damping: float  # from the half-power width
    single: bool  # false where the response has a second hump, so that no one oscillator stands for it


@dataclass(frozen=True)
class Modal(Brief):
    """The natural modes of the dam, without and with its water."""

    dry: Modes  # without hydrodynamics, on the case's rock less its mass
    wet: Modes | None  # None without hydrodynamics
    wet_label: str  # what `wet` is, as a phrase for the report
    resonance: Resonance | None

    @property
    def periods(self) -> Array:
        """The periods of the system as the case has it, s, longest first."""
        return (self.wet or self.dry).periods


@dataclass(frozen=True)
class SpectrumResponse(Brief):
    """Peak response to a spectrum."""

    method: str  # a sentence for the report
    labels: dict[str, str]  # the spectrum of each direction
    periods: Array  # of the modes combined
    damping: Array
    accelerations: dict[str, Array]  # spectral acceleration of each mode, by direction
    curve_periods: Array  # each direction's spectrum at the first mode's damping, for plotting
    curves: dict[str, Array]
    dynamic: Fields  # the peak size of each component; the peaks are not simultaneous
    envelope: Envelope
    probes: dict[str, dict[str, float]]  # dynamic part
    thrust: Thrust | None = None  # dynamic part


@dataclass(frozen=True)
class History(Brief):
    """Response to a record, kept as shapes and their amplitudes, from which any instant is rebuilt."""

    time: Array  # s
    ground: Array  # (steps, dimension): acceleration along the mesh's axes, m/s²
    shapes: Fields  # their pressure is zero: it has shapes and amplitudes of its own
    amplitudes: Array  # (steps, shapes)
    pressure_shapes: Array  # (wet nodes, k)
    pressure_amplitudes: Array  # (steps, k)
    pressure_range: Array  # (wet nodes, 2): least and greatest dynamic pressure
    envelope: Envelope
    instants: dict[str, float]  # times of "upstream_tension", "downstream_tension" and "displacement" peaks
    probes: dict[str, dict[str, Array]]  # dynamic part; ax, ay and az are absolute accelerations
    thrust: Thrust | None = None  # dynamic part

    def at(self, time: float) -> Fields:
        """The dynamic part of the dam's state at one instant. Add `result.static.fields` for the total.

        Parameters
        ----------
        time : float
            s from the start of the record. The nearest step is taken.

        Returns
        -------
        Fields
            Displacements, stresses, pressures and section forces.

        Raises
        ------
        InputError
            If the time is more than half a step outside the history.

        Examples
        --------
        >>> result = fem.run(fem.load_case("koyna", {"mesh.size": 10, "analysis.run": "history"}))
        >>> peak = result.history.envelope.peaks["downstream_tension"]
        >>> total = result.static.fields + result.history.at(peak.time)
        >>> largest, smallest = fem.principal_stresses(peak.read(total.stress)[None])
        >>> bool(np.isclose(largest[0], peak.stress))
        True
        """
        first, last = float(self.time[0]), float(self.time[-1])
        rounding = (last - first) / max(len(self.time) - 1, 1) / 2  # half a step
        if not first - rounding <= time <= last + rounding:
            raise InputError(f"time = {time:g}: the history runs from {first:g} to {last:g} s")
        step = int(np.abs(self.time - time).argmin())
        state: Fields = self.shapes @ self.amplitudes[step]
        pressure = self.pressure_shapes @ self.pressure_amplitudes[step]
        return replace(state, pressure=pressure)

    def section_forces(self) -> Array:
        """The dynamic part of the forces on every cut of a 2D dam, through the earthquake.

        Returns
        -------
        (cuts, 3, steps) array
            Normal force and shear, N/m, and moment, N·m/m, at `time`. The first cut is the base.

        Examples
        --------
        >>> history = fem.run(fem.load_case("koyna", {"mesh.size": 10, "analysis.run": "history"})).history
        >>> base_shear = history.section_forces()[0, 1]
        >>> base_shear.shape == history.time.shape
        True
        """
        return np.asarray(self.shapes.section_forces @ self.amplitudes.T)


@dataclass(frozen=True)
class FrequencyResponse(Brief):
    """Complex steady response per unit of ground acceleration, with time as exp(+iωt)."""

    frequencies: Array  # Hz
    probes: dict[str, dict[str, dict[str, Array]]]  # by direction of shaking, probe and quantity


@dataclass(frozen=True)
class DamSolution(Brief):
    """Everything that the finite elements say of one case. An analysis that did not run is None."""

    case: DamCase
    mesh: Mesh
    body: Body
    unknowns: int
    motion: GroundMotion | None
    static: Static
    modal: Modal | None
    spectrum: SpectrumResponse | None
    history: History | None
    frequency: FrequencyResponse | None
    assumptions: tuple[str, ...]
    warnings: tuple[RunWarning, ...]
    nonlinear: Nonlinear | None = field(default=None, kw_only=True)

    @property
    def envelopes(self) -> dict[str, Envelope]:
        """Those of total stress on the body's nodes, by the same names as the `thrusts`."""
        linear = {"static": self.static, "spectrum": self.spectrum, "history": self.history}
        envelopes = {name: analysis.envelope for name, analysis in linear.items() if analysis is not None}
        solid = self.nonlinear.solid if self.nonlinear and self.nonlinear.stands_at_rest else None
        if solid:
            envelopes["nonlinear_static"] = solid.static_envelope
            if solid.instants:
                envelopes["nonlinear"] = solid.envelope
        return envelopes

    @property
    def thrusts(self) -> dict[str, Thrust]:
        """The total thrust on the abutments by analysis, the static one first; empty for a dam without abutments.

        With open joints, "nonlinear_static" is that at rest, and "nonlinear" that under a record.
        """
        static = self.static.thrust
        if static is None:
            return {}
        totals = {"static": static}
        for name, response in (("spectrum", self.spectrum), ("history", self.history)):
            if response is not None and response.thrust is not None:
                totals[name] = response.thrust.on_top_of(static)
        solid = self.nonlinear.solid if self.nonlinear and self.nonlinear.stands_at_rest else None
        if solid and solid.static_thrust:
            totals["nonlinear_static"] = solid.static_thrust
            if solid.thrust:
                totals["nonlinear"] = solid.thrust.on_top_of(solid.static_thrust)
        return totals
