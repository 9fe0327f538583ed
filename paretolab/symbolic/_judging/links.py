"""Cut a chain of members into links: pairs that must be equal, and in what sense."""

from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from .._parsing import Member
from .._parsing.tokens import INEQUALITIES
from .._placeholders import (
    Constant,
    Estimate,
    LogLikelihood,
    Mean,
    Placeholder,
    Profile,
    likelihood_orders,
)


@dataclass(frozen=True)
class Link:
    """Both sides may hold placeholders. The left is the one that the chain is about."""

    left: Any
    right: Any
    relation: str = "="
    # It may hold only where the scores are zero: it is an equation, and no identity.
    is_equation: bool = False
    is_optional: bool = False  # a remark at the end of a chain, such as "< 0"
    is_logged: bool = False  # its sides are the logarithms of those that were written

    @property
    def is_about_log_likelihood(self) -> bool:
        return likelihood_orders(self.left) == {0} and not self.left.is_Matrix

    @property
    def is_about_likelihood_itself(self) -> bool:
        """Whether the left side is L, which is best compared through its logarithm."""
        is_likelihood = isinstance(self.left, sp.exp) and self.is_about_log_likelihood
        has_logarithm = not self.right.is_Matrix and self.right != 0
        return is_likelihood and has_logarithm and self.relation not in INEQUALITIES

    def on_log_scale(self) -> "Link":
        return replace(
            self, left=sp.log(self.left), right=sp.log(self.right), is_logged=True
        )


def anchor_of(members: list[Member]) -> int:
    """The position of the member that all the others are compared with."""
    about_model = (k for k, m in enumerate(members) if m.value.has(LogLikelihood))
    zeros = (
        k
        for k, m in enumerate(members)
        if m.value == 0 and m.relation not in INEQUALITIES
    )
    return next(about_model, next(zeros, 0))


def links_of(members: list[Member], new_from: int = 0) -> list[Link]:
    """The links that involve the members from `new_from` on."""
    anchor, links = anchor_of(members), []
    left = members[anchor].value
    for place in range(max(new_from, 1), len(members)):
        member = members[place]
        if member.relation in INEQUALITIES:
            is_remark = len(members) > 2 and place == len(members) - 1
            before = members[place - 1].value
            links.append(Link(before, member.value, member.relation, True, is_remark))
            left, anchor = member.value, place
            continue
        # The anchor is itself compared with the first member, which comes before it.
        other = 0 if place == anchor else place
        first, last = sorted([anchor, other])
        between = members[first : last + 1]
        relations = {m.relation for m in between[1:]}
        relation = next((sign for sign in "∝≈" if sign in relations), "=")
        right = members[other].value
        links.append(Link(left, right, relation, _is_equation(left, right, between)))
    return links


def _is_equation(left: Any, right: Any, between: list[Member]) -> bool:
    """A formula for ℓ or a derivative must hold for all values, unless it is set to zero."""
    if sp.Tuple(left, right).has(Estimate) or isinstance(left, Profile):
        return True
    if not sp.Tuple(left, right).has(Placeholder, Mean, Constant):
        return not any(member.relation == "∝" for member in between[1:])
    return any(is_zero(member.value) for member in between)


def is_zero(value: Any) -> bool:
    return bool(value.is_zero_matrix) if value.is_Matrix else value == 0
