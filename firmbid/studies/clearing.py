"""The `clearing` study: one auction on a user's own table of bids."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any, Literal, Self

import numpy as np
import pandas as pd
from pydantic import PrivateAttr, ValidationError, model_validator

from auction.formats.base import AnyFormat, AuctionFormat
from auction.formats.bids import Call
from auction.formats.ranking import Ranking
from auction.formats.statistics import statistics
from auction.formats.two_sided import TwoSided
from auction.streams import Streams
from finance.errors import InputError, within
from finance.spec import suggest
from firmbid.casefile.variants import Variant
from firmbid.output import words
from firmbid.output.supply import supply_curve
from firmbid.parallel import Runner
from firmbid.reading.bids import BidTable, read_bids
from firmbid.reading.records import RecordSource
from firmbid.reading.source import Inputs
from firmbid.studies.base import STUDIES, Answer, Section, Study, rows_of, stack_all

_MOST_SHOWN = 8


@STUDIES.register
class ClearingStudy(Study):
    """Clears a table of bids."""

    study: Literal["clearing"] = "clearing"
    bids: RecordSource
    """Columns bidder, quantity and price; and if wanted floor, cost, owner, technology, product, group, package,
    block and divisible."""
    auction: AnyFormat
    """The format and its rules."""
    products: dict[str, dict[str, Any]] = {}  # noqa: RUF012
    """Products that clear apart, each with the keys of `auction` in which it differs, such as demand."""

    _table: BidTable = PrivateAttr()

    @model_validator(mode="after")
    def _every_product_has_rules(self) -> Self:
        for name, rules in self.rules_by_product().items():
            if not rules.states_demand:
                raise InputError(
                    "There is no demand. Give a volume, a curve or a budget.", f"products.{name}" if name else "auction"
                )
        return self

    def rules_by_product(self) -> dict[str, AuctionFormat]:
        rules = {}
        for name, changes in self.products.items():
            try:
                rules[name] = self.auction.replace(**changes)
            except ValidationError as error:
                first = error.errors()[0]
                cause = first.get("ctx", {}).get("error")
                key = getattr(cause, "field", "") or "".join(map(str, first["loc"][:1]))
                raise InputError(str(cause or first["msg"]), f"products.{name}.{key}".rstrip(".")) from None
        return rules or {"": self.auction}

    def load(self, inputs: Inputs) -> Self:
        rules = self.rules_by_product()
        rankings = [getattr(each, "ranking", Ranking()) for each in rules.values()]
        criteria = list(dict.fromkeys(name for ranking in rankings for name in ranking.criteria))
        loaded = self.model_copy()
        with within("bids"):
            table = loaded._table = read_bids(
                self.bids, criteria, thermal=any(each.by == "cost-benefit" for each in rankings), inputs=inputs
            )
            if self.products and "product" not in table.records:
                raise InputError("The case has products, and the table no column product. Add it.")
            table.records.refuse(
                ~np.isin(table.product, list(rules)), "product", "The case has no such product. Add it under products."
            )
        offered = set(map(str, np.unique(np.asarray(table.bids.technology)))) - {""}
        for each in rules.values():
            for name in {*each.ceilings, *getattr(each, "quotas", ()), *getattr(each, "quota_shares", ())} - offered:
                inputs.warn(f"No bid has the technology '{name}', so its limit does nothing. {suggest(name, offered)}")
        return loaded

    @classmethod
    def answer(cls, variants: Sequence[Variant[Self]], runner: Runner) -> Answer:
        pool = runner if len(variants) > 16 else runner.alone()
        parts = list(pool.map(_clear, variants, range(len(variants)), "Clearing"))
        tables = stack_all(variants, parts)
        rows = [
            (variant, row)
            for variant, part in zip(variants, parts, strict=True)
            for row in part["auctions"].to_dict("records")
        ]
        findings = [_finding(variant, row, len(variants) > 1) for variant, row in rows[:_MOST_SHOWN]]
        headline = _awards_shown(parts[0]["awards"]) if len(variants) == 1 else _auctions_shown(rows)
        return Answer(
            tables,
            findings,
            headline,
            lambda: [_section(variant, row, tables["awards"]) for variant, row in rows[:_MOST_SHOWN]],
        )


def _clear(variants: Sequence[Variant[ClearingStudy]], position: int) -> dict[str, pd.DataFrame]:
    variant = variants[position]
    case, table = variant.case, variant.case._table
    awards, auctions, rounds, contracts = [], [], [], []
    for product, rules in case.rules_by_product().items():
        own = np.flatnonzero(table.product == product)
        bids, call = table.bids.take(own), Call(Streams(case.seed).within(product))
        with variant.locating(), within("auction"):
            clearing = rules.clear(bids, call)
        columns = {
            "bidder": bids.bidder,
            "awarded": clearing.awarded,
            "price_paid": clearing.price_paid,
            "reason": clearing.reasons,
            "quantity": bids.quantity,
            "price": bids.price,
            "final_bid": clearing.final_bid,
            "rank": clearing.final_bid + rules.handicaps(bids, call),
            "product": product,
            "clearing_price": clearing.mean_price,
            "technology": bids.technology,
            "block": bids.block,
        }
        awards.append(pd.DataFrame(columns, index=own))
        auctions.append({"product": product, **statistics(rules, bids, clearing, table.cost[own], table.owner[own])})
        rounds += [
            {"product": product, "round": number, **asdict(each)}
            for number, each in enumerate(clearing.rounds, start=1)
        ]
        if isinstance(rules, TwoSided):
            for buyer, taken in rules.contracts(np.asarray(bids.block), clearing.awarded, clearing.buyers).items():
                sellers = awards[-1][["product", "bidder", "block", "price_paid"]]
                contracts.append(sellers.assign(buyer=buyer, quantity=taken)[taken > 0])
    tables = {
        "awards": pd.concat(awards).sort_index(),
        "auctions": pd.DataFrame(auctions),
        "rounds": pd.DataFrame(rounds),
    }
    return tables | ({"contracts": pd.concat(contracts, ignore_index=True)} if contracts else {})


def _amount(value: float) -> str:
    return f"{value:,.6g}" if value < 1e5 else words.number(value, 0)


def _finding(variant: Variant[ClearingStudy], row: dict[Any, Any], named: bool) -> str:
    name = ", ".join(filter(None, [variant.label * named, row["product"]]))
    lead, currency = f"{name}: the" if name else "The", variant.case.currency
    if not row["awarded"]:
        return f"{lead} auction buys nothing; {_amount(row['offered'])} was offered within its limits."
    discount = (
        ""
        if np.isnan(row["discount_to_ceiling"])
        else f", {words.percent(row['discount_to_ceiling'])} under the ceiling"
    )
    wanted = f" of the {_amount(row['demand'])} wanted" if np.isfinite(row["demand"]) else ""
    cover = f"Offers cover demand {words.number(row['cover'])} times" if wanted else "The budget does not bind"
    return (
        f"{lead} auction buys {_amount(row['awarded'])}{wanted}, at {words.number(row['price'])} {currency} on "
        f"average{discount}. {cover}, concentration is {words.number(row['concentration'])}, and winners get "
        f"{words.money(row['rent'], currency)} above their cost or lowest bid."
    )


def _awards_shown(awards: pd.DataFrame) -> pd.DataFrame:
    columns = {
        "Bidder": awards["bidder"],
        **{name.capitalize(): awards[name] for name in ("product", "block") if awards[name].any()},
        "Offered": awards["quantity"].map(_amount),
        "Final bid": awards["final_bid"].map(words.number),
        "Awarded": awards["awarded"].map(_amount),
        "Paid": awards["price_paid"].map(words.number),
        "Outcome": awards["reason"],
    }
    return pd.DataFrame(columns)


def _auctions_shown(rows: list[tuple[Variant[Any], dict[Any, Any]]]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Scenario": variant.scenario,
            **variant.short_point,
            **({"Product": row["product"]} if row["product"] else {}),
            "Awarded": _amount(row["awarded"]),
            **{name.capitalize(): words.number(row[name]) for name in ("price", "payment", "rent")},
        }
        for variant, row in rows
    )


def _section(variant: Variant[ClearingStudy], row: dict[Any, Any], all_awards: pd.DataFrame) -> Section:
    awards = rows_of(all_awards, {**variant.keys, "product": row["product"]})
    kinds = np.where(awards["awarded"] > 0, "won", "lost")
    offers = pd.DataFrame(
        {"name": awards["bidder"], "quantity": awards["quantity"], "price": awards["rank"], "kind": kinds}
    )
    paid = (awards["price_paid"] + awards["rank"] - awards["final_bid"]).max()
    chart = supply_curve(
        "Supply curve",
        offers,
        ["won", "lost"],
        row["demand"],
        paid,
        "Quantity",
        f"Bid as ranked, {variant.case.currency}",
    )
    return Section(", ".join(filter(None, [variant.label, row["product"]])), figures=[chart])
