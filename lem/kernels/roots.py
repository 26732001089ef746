"""Find the k = 1/F, and the λ, at which the residuals vanish."""

import math
from typing import NamedTuple

from lem.kernels import status
from lem.kernels.equations import Residuals, is_reliable, march, march_level
from lem.kernels.jit import Records, inlined, kernel, spliced
from lem.kernels.records import COMPRESSIVE, DETERMINATE, FORCE, MOMENT, TENSILE, Solver

_LEAST_K, _GREATEST_K = 1 / status.GREATEST_FACTOR, 1 / status.LEAST_FACTOR
# Newton's method squares this last step, so the answer is good to about ten digits.
_LAST_STEP = 1e-5
_LAST_HALLEY_STEP = 2e-4  # which is cubed
_SCAN_STEP = math.radians(6.0)
_HALVINGS = 4
# The least ratio between an unusual root and Bishop's or Janbu's factor. Side forces move a true
# factor by less than this; false roots are far off.
_DEPARTURE = 0.85
_STEPS_UP, _STEPS_DOWN = 13, 10
_LEAST_LAMBDA = -math.tan(_STEPS_DOWN * _SCAN_STEP)
_GREATEST_LAMBDA = math.tan(_STEPS_UP * _SCAN_STEP)


class Root(NamedTuple):
    """A solution, if the status is ADMISSIBLE."""

    status: int
    k: float
    lambda_: float
    kind: int


@inlined
def rejected(code: int) -> Root:
    """No solution, and why."""
    return Root(code, math.nan, math.nan, COMPRESSIVE)


@inlined
def classify(k: float, lambda_: float, kind: int) -> Root:
    """The root for a k that may be out of range or NaN."""
    code = status.ADMISSIBLE
    if math.isnan(k):
        code = status.NO_CONVERGENCE
    elif k < _LEAST_K:
        code = status.NOT_DRIVEN
    elif k > _GREATEST_K:
        code = status.NO_STRENGTH
    return Root(code, k, lambda_, kind)


@kernel
def balance(slices: Records, equation: int, lambda_: float, k: float) -> tuple[float, float]:
    """Solve one equation at a fixed λ, by Newton's method within a bracket, or Halley's at λ = 0.

    Returns k, and the moment left over unless λ is 0. k is 0 if nothing drives the mass, ∞ if
    nothing holds it, and NaN if there is no root.
    """
    low, high, start = 0.0, math.inf, k
    moment = moment_k = math.nan
    for _ in range(60):
        last_step = _LAST_STEP
        if lambda_ == 0:
            value, slope, bend = march_level(slices, k, equation == MOMENT)
            if abs(value * bend) < slope**2:  # else too near a pole to trust the bend
                slope, last_step = slope - value * bend / (2 * slope), _LAST_HALLEY_STEP
        else:
            r = march(slices, k, lambda_)
            value, slope = (r.moment, r.moment_k) if equation == MOMENT else (r.force, r.force_k)
            moment, moment_k = r.moment, r.moment_k
        if value > 0:
            low = k
        else:
            high = k
        new = k - value / slope if slope < 0 else math.nan
        if abs(new - k) < last_step * k:
            return new, moment + moment_k * (new - k)
        if high <= _LEAST_K:
            return (math.nan if math.isnan(value) else 0.0), math.nan
        if low >= _GREATEST_K:
            return math.inf, math.nan
        if high - low < 1e-3 * low and math.isnan(value):  # against a pole
            break
        if low == 0 and (new < _LEAST_K or (math.isnan(value) and k < start / 20)):
            new = _LEAST_K
        elif not low < new < high:
            new = min((low + high) / 2, 4 * k)
        k = min(new, _GREATEST_K)
    return math.nan, math.nan


@inlined
def _kind(residuals: Residuals) -> int:
    """Which way the force factor crosses the moment factor as λ grows.

    It overtakes where the side forces are compressive on the whole. Most false roots are
    crossings the other way, so those serve only when there is no other.
    """
    along_force_balance = residuals.moment_k * residuals.force_lambda / residuals.force_k
    return COMPRESSIVE if residuals.moment_lambda > along_force_balance else TENSILE


@kernel
def _newton(slices: Records, k: float, lambda_: float) -> Root:
    """Solve both equations from a start, in steps that stay short of any pole."""
    step_k, step_lambda = k, lambda_
    for _ in range(14):
        r = march(slices, k, lambda_)
        if math.isnan(r.force):
            step_k, step_lambda = step_k / 2, step_lambda / 2
            k, lambda_ = k - step_k, lambda_ - step_lambda
            continue
        determinant = r.force_k * r.moment_lambda - r.force_lambda * r.moment_k
        step_k = (r.force_lambda * r.moment - r.moment_lambda * r.force) / determinant
        step_lambda = (r.moment_k * r.force - r.force_k * r.moment) / determinant
        size = max(abs(step_k) / k, abs(step_lambda) / (1 + abs(lambda_)))
        if size > 0.4:
            step_k, step_lambda = step_k * 0.4 / size, step_lambda * 0.4 / size
        k, lambda_ = k + step_k, lambda_ + step_lambda
        if not _LEAST_LAMBDA <= lambda_ <= _GREATEST_LAMBDA:
            break
        if size < _LAST_STEP:
            if r.force_k < 0:
                return classify(k, lambda_, _kind(r))
            break
    return rejected(status.NO_LAMBDA)


@kernel
def _moment_left(slices: Records, lambda_: float, k: float) -> tuple[float, float]:
    """The k that balances forces at this λ, and the moment left over; NaN if there is none."""
    found, moment = balance(slices, FORCE, lambda_, k)
    if not 0 < found < math.inf:
        return k, math.nan
    return found, march(slices, found, 0.0).moment if lambda_ == 0 else moment


@kernel
def _bisect(slices: Records, k: float, near: float, far: float, at_near: float) -> Root:
    """The root between two λ. At the far one the moment has the other sign, or there is a pole."""
    for _ in range(_HALVINGS):
        middle = (near + far) / 2
        k, moment = _moment_left(slices, middle, k)
        if moment * at_near > 0:
            near = middle
        else:
            far = middle
        if not math.isnan(moment):
            root = _newton(slices, k, middle)
            if (
                root.status == status.ADMISSIBLE
                and (root.lambda_ - near) * (root.lambda_ - far) <= 0
            ):
                return root
    return rejected(status.NO_LAMBDA)


@kernel
def _judge(slices: Records, root: Root, by_moments: float, by_forces: float, least: float) -> Root:
    """Reject a root with an mα under `least`, or an unusual one far from both k at λ = 0."""
    if root.status != status.ADMISSIBLE:
        return root
    is_near = (root.k * _DEPARTURE <= by_moments or root.k * _DEPARTURE <= by_forces) and (
        root.k >= _DEPARTURE * by_moments or root.k >= _DEPARTURE * by_forces
    )
    if not (is_near or _is_usual(root)):
        return rejected(status.NO_LAMBDA)
    return (
        root if is_reliable(slices, root.k, root.lambda_, least) else rejected(status.SMALL_M_ALPHA)
    )


@inlined
def _is_usual(root: Root) -> bool:
    return root.status == status.ADMISSIBLE and root.kind == COMPRESSIVE and 0 <= root.lambda_ <= 1


@kernel
def _scan(slices: Records, start: float, by_moments: float, by_forces: float, least: float) -> Root:
    """Step λ away from zero, up and then down, to the first compressive root or else tensile."""
    found = rejected(status.NO_LAMBDA)
    start, at_zero = _moment_left(slices, 0.0, start)
    for sign, steps in ((1.0, _STEPS_UP), (-1.0, _STEPS_DOWN)):
        k, last_lambda, last = start, 0.0, at_zero
        for step in range(1, steps + 1):
            lambda_ = sign * math.tan(step * _SCAN_STEP)
            k, moment = _moment_left(slices, lambda_, k)
            if not (math.isnan(last) or last * moment > 0):
                root = _bisect(slices, k, last_lambda, lambda_, last)
                root = _judge(slices, root, by_moments, by_forces, least)
                if root.status == status.ADMISSIBLE and root.kind == COMPRESSIVE:
                    return root
                if found.status != status.ADMISSIBLE and root.status != status.NO_LAMBDA:
                    found = root
            if math.isnan(moment) and (sign < 0 or not math.isnan(last)):
                break
            last_lambda, last = lambda_, moment
    return found


@inlined
def _is_plane(slices: Records) -> bool:
    """Whether forces alone fix the factor: one base angle and one friction angle."""
    for index in range(1, len(slices)):
        base = slices[index]
        if abs(base.sin - slices[0].sin) > 1e-6 or base.friction_used != slices[0].friction_used:
            return False
    return True


@inlined
def _is_frictionless_arc(slices: Records) -> bool:
    """Whether moments alone fix the factor: no normal force adds strength or has an arm."""
    for index in range(len(slices)):
        base = slices[index]
        offset = base.arm_x * base.cos - base.arm_y * base.sin
        if base.friction_used != 0 or abs(offset) > 1e-4 * (abs(base.arm_x) + abs(base.arm_y)):
            return False
    return True


@spliced
def solve_both(slices: Records, k: float, lambda_: float, solver: Solver) -> Root:
    """Balance forces and moments: by Newton's method from a guess, or failing that by a scan."""
    least = solver.least_m_alpha
    root = rejected(status.NO_LAMBDA) if solver.scan_only else _newton(slices, k, lambda_)
    if _is_usual(root) and is_reliable(slices, root.k, root.lambda_, least):
        return root
    by_moments = classify(balance(slices, MOMENT, 0.0, k)[0], 0.0, DETERMINATE)
    by_forces = classify(balance(slices, FORCE, 0.0, k)[0], 0.0, DETERMINATE)
    if by_forces.status == by_moments.status == status.NOT_DRIVEN:
        return by_forces
    root = _judge(slices, root, by_moments.k, by_forces.k, least)
    if root.status != status.ADMISSIBLE or root.kind == TENSILE:
        scanned = _scan(slices, k, by_moments.k, by_forces.k, least)
        if scanned.status == status.ADMISSIBLE or root.status != status.ADMISSIBLE:
            root = scanned
    if root.status != status.ADMISSIBLE:
        if _is_plane(slices) or by_forces.status == by_moments.status == status.NO_STRENGTH:
            root = by_forces
        elif _is_frictionless_arc(slices):
            root = by_moments
    if root.status == status.ADMISSIBLE and not is_reliable(slices, root.k, root.lambda_, least):
        return rejected(status.SMALL_M_ALPHA)
    return root
