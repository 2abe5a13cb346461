import numpy as np
import pytest

from finance import InputError
from plants import Gas, Project, Steps, Wind
from regulation import AvailabilityContract, FixedPremium, QuantityContract, TwoWayCfd
from regulation.contract_record import Contract
from regulation.outlook import Shape
from regulation.settling import Producer, settle
from regulation.stacking import check_stacking


def year_of(plant, policy, *prices):
    """Energy and total revenue less fuel, in a year that has each price for an equal share of every month."""
    project = Project(plant=plant, capex_per_mw=0, life_years=1, financing={"cost_of_equity": 0})
    shape = Shape(
        Steps.monthly(np.full(len(prices), 1 / len(prices))), np.tile(np.array(prices, dtype=float), 12)[None, :, None]
    )
    contract = Contract.of("policy", policy, policy.level, plant, 1)
    trading = settle(Producer.of(project), [contract], shape.relative, shape).trading()
    return trading.energy_mwh.item(), (trading.revenue - trading.fuel).item()


def wind(energy_mwh):
    return Wind(capacity_mw=1, capacity_factor=energy_mwh / 8760)


def test_a_plant_on_a_premium_offers_below_zero_unless_it_is_suspended():
    paid, suspended = FixedPremium(level=30), FixedPremium(level=30, negative_prices="suspended")
    assert [each.offer_change(30, None, 0, 0) for each in (paid, suspended)] == [-30, 0]
    assert year_of(wind(10), paid, -10) == pytest.approx((10, 200))
    assert year_of(wind(10), paid, -31) == year_of(wind(10), suspended, -10) == (0, 0)


@pytest.mark.parametrize(("output", "revenue"), [(90, 4200), (110, 5800)])
def test_a_firm_contract_and_spot_count_energy_once(output, revenue):
    contract = QuantityContract(rule="share-of-capacity", share=100 / 8760, level=50)
    assert year_of(wind(output), contract, 80) == pytest.approx((output, revenue))


def test_a_contract_for_difference_pays_its_strike_but_not_for_a_negative_price():
    assert year_of(wind(30), TwoWayCfd(level=50), 20, 90, -10) == pytest.approx((30, 10 * 50 + 10 * 50 + 10 * 40))


def test_an_availability_contract_leaves_the_owner_its_fixed_revenue():
    contract = AvailabilityContract(rule="share-of-capacity", share=0.8, level=25)
    assert year_of(Gas(capacity_mw=1, fuel_cost_per_mwh=60), contract, 20, 300) == pytest.approx(
        (4380, 25 * 0.8 * 8760)
    )


def test_two_buyers_of_the_same_energy_are_refused_by_name():
    policies = {"cfd": TwoWayCfd(level=1), "ppa": QuantityContract(rule="worst-month", level=1)}
    with pytest.raises(InputError, match="'cfd' and 'ppa' would both buy the energy of wind"):
        check_stacking(policies, [wind(1)])
