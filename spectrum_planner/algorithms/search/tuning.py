"""The search's settings, fitted on the seeded scenarios of benchmarks/generate.py."""

from typing import NamedTuple


class Tuning(NamedTuple):
    """A field that is not a count or a weight is the chance of what it names."""

    # Ruin
    seed_draws: float = 5.5  # How often to draw again for a request that deserves more than it has,
    seed_merit: float = 0.93  # which takes this merit.
    seed_rivals: float = 0.0  # So many others are drawn, and the one that misses most surplus is taken.
    full_window: float = 0.26  # The window is as wide as the request, not a random part of that.
    window_scale: float = 1.1
    part_of_route: float = 0.12
    window_beside: float = 0.42  # The first window lies at the request's own block.
    remove_seed: float = 0.62
    another_window: float = 0.46
    window_at_hole: float = 0.54
    window_draws: float = 2.9
    refill_slots: float = 0.48  # For how many freed slots unserved requests are queued,
    refill_requests: float = 3.3  # and how many for each.
    slide_interval: float = 20.0  # In moves for each request.
    # Exchange
    exchange: float = 0.9
    mirror: float = 0.25  # Otherwise two windows are swapped.
    window_blocks: float = 3.0
    longest_chain: float = 50.0
    # Recreate
    seed_first: float = 0.42
    order_by_merit: float = 0.28
    order_by_length: float = 0.1
    order_by_value: float = 0.27  # Otherwise by profit a slot.
    merit_noise: float = 0.1
    order_noise: float = 0.31
    narrow_move: float = 0.6  # Some requests start narrow, and grow only into what the others leave:
    narrow_request: float = 0.27  # these,
    narrow_merit: float = 1.04  # if their merit is under this.
    narrow_at_random: float = 0.53  # They start at any width, not the least.
    cost_weight: float = 1.24  # The most that a route's cost counts against it.
    skip_option: float = 0.25  # A member of a diverse group passes an option over.
    side_weight: float = 2.9
    alignment_weight: float = 0.1
    contact_noise: float = 0.41
    price_weight: float = 1.0  # Against contact, for a block that costs as much as a request earns.
    # A move ends once it has lost this many temperatures of surplus. At 0 it never does.
    give_up: float = 0.0
    # Free routing
    clear_route: float = 0.0  # A ruin follows the route that displaces least, and not a listed one,
    route_draws: float = 3.0  # in the best of about this many windows.
    route_full_width: float = 0.7  # They are as wide as the request's most, and not its least.
    reroute: float = 1.0  # An insertion also searches for a route.
    reroute_bystander: float = 1.0  # It still does so for a request that is only queued to fill a hole.
    reroute_wider: float = 0.5  # It asks for any width that gains, not the least that does.
    reroute_detour: float = 1.2  # A found route may cost this many times the cheapest,
    reroute_allowance: float = 0.5  # and this many mean link prices more.
    reroute_labels: float = 200.0  # The route search gives up after so many.
    # Live channels
    clear_live: float = 0.0
    move_back: float = 0.1  # A moved channel is put back on its lit blocks,
    move_back_when_spent: float = 0.85  # more often if no move is left,
    clear_after_move_back: float = 0.3  # and a window is then cleared too.
    live_draws: float = 12.0  # How many windows are compared to find the cheapest,
    live_loss: float = 0.25  # in which this part of a request's value counts as lost.
    live_price: float = 1.0  # And this part of the prices of its slots.
    live_by_route: float = 0.5  # The window lies on the route that displaces least.
    spare_moves: float = 1.0  # The move price is set so that about this many moves are left.
    # Accept
    edge_weight: float = 0.06  # What a new edge between busy and free slots costs, in mean link prices.
    first_temperature: float = 3.7
    last_temperature: float = 0.14
    first_price_share: float = 0.36  # The share of its price that a slot in use is charged.
    last_price_share: float = 0.18
    # Prices
    least_merit: float = 0.73
    price_floor: float = 0.025  # Added to every link, in mean link prices.

    def schedule(self, done: float) -> tuple[float, float]:
        """The temperature and the share of slot prices that is charged, when this part of the run is done."""
        temperature = self.first_temperature * (self.last_temperature / self.first_temperature) ** done
        return temperature, self.first_price_share + (self.last_price_share - self.first_price_share) * done


LINES = Tuning()
# Reserved channels break most chains and wall blocks in, so it takes a higher temperature to move them.
CUT_UP_LINES = Tuning(
    exchange=0.65,
    slide_interval=4.0,
    another_window=0.55,
    refill_slots=0.9,
    seed_draws=8.0,
    narrow_move=0.3,
    first_temperature=7.0,
    last_temperature=0.3,
    least_merit=0.36,
)
MESHES = Tuning(
    seed_draws=1.4,
    another_window=0.2,
    window_at_hole=0.62,
    refill_slots=1.05,
    refill_requests=3.7,
    exchange=0.8,
    slide_interval=8.0,
    last_temperature=0.2,
    seed_first=0.24,
    order_by_merit=0.22,
    merit_noise=0.25,
    narrow_merit=1.2,
    cost_weight=0.77,
    alignment_weight=2.0,
    contact_noise=0.33,
    edge_weight=0.08,
    last_price_share=0.13,
    least_merit=0.56,
    price_floor=0.034,
)
FREE_ROUTING = MESHES._replace(
    full_window=0.64,
    part_of_route=0.56,
    window_beside=0.74,
    remove_seed=0.74,
    another_window=0.088,
    window_at_hole=0.6,
    exchange=0.5,
    mirror=0.18,
    seed_first=0.37,
    narrow_move=0.44,
    narrow_request=0.3,
    reroute=0.91,
    reroute_wider=0.35,
    clear_route=0.19,
    order_by_merit=0.19,
    order_by_length=0.089,
    order_by_value=0.43,
    seed_draws=4.7,
    window_draws=2.8,
    refill_slots=1.5,
    refill_requests=3.3,
    slide_interval=14.0,
    window_blocks=2.1,
    longest_chain=15.0,
    merit_noise=0.098,
    cost_weight=0.54,
    alignment_weight=0.75,
    contact_noise=0.22,
    edge_weight=0.091,
    first_temperature=3.2,
    last_temperature=0.11,
    first_price_share=0.47,
    last_price_share=0.021,
    price_floor=0.028,
    reroute_allowance=0.46,
    route_draws=5.2,
    reroute_detour=1.06,
    least_merit=0.82,
    window_scale=1.2,
    seed_merit=0.88,
)


def for_clear_mesh(hops: float) -> Tuning:
    """Free routing in a clear band, where link prices tell well which moves are hopeless.

    A longer route meets more blocks, so it takes a higher temperature to move it. `hops` is the mean route's.
    """
    heat = min(max(hops / 9, 0.75), 2.0)
    return FREE_ROUTING._replace(
        seed_rivals=1.5,
        window_scale=1.0,
        part_of_route=0.3,
        remove_seed=0.93,
        window_draws=5.0,
        refill_slots=1.0,
        refill_requests=2.8,
        slide_interval=11.0,
        exchange=0.68,
        window_blocks=2.6,
        longest_chain=20.0,
        seed_first=0.3,
        cost_weight=0.22,
        contact_noise=0.3,
        give_up=6.0,
        clear_route=0.1,
        route_draws=8.0,
        reroute_bystander=0.16,
        reroute_wider=0.45,
        reroute_detour=1.1,
        reroute_allowance=1.0,
        edge_weight=0.115,
        first_temperature=4.0 * heat,
        last_temperature=0.24 * heat,
        first_price_share=0.29,
        least_merit=0.79,
        price_floor=0.014,
    )


def for_live(usual: Tuning) -> Tuning:
    """Live channels wall the holes in, so link prices rule no request out, and chains seldom get far."""
    return usual._replace(
        clear_live=0.6,
        least_merit=0.0,
        seed_merit=0.0,
        exchange=0.2,
        first_temperature=5.0,
        last_temperature=0.6,
        first_price_share=0.22,
        last_price_share=0.28,
        edge_weight=0.14,
        alignment_weight=0.55,
        refill_slots=0.45,
        seed_first=0.25,
    )


def after_a_dive(usual: Tuning) -> Tuning:
    """The start is close to the bound, and each slot has a price, so a low temperature is enough."""
    return usual._replace(
        least_merit=0.0,
        exchange=0.15,
        first_temperature=1.6,
        last_temperature=0.15,
        first_price_share=0.4,
        last_price_share=0.15,
    )
