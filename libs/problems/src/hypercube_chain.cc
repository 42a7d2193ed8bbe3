// Red-black over-relaxation. A transition flips one unit, so the states with an even number of busy units
// depend only on those with an odd number, and 16 of them can be updated as one vector. Such a block holds
// the states of one parity that agree in all but the five *low* units: the lane gives units 1 to 4, and unit
// 0 follows from the parity. No matrix is stored.

#include "hypercube_chain.h"

#include <array>
#include <bit>
#include <cmath>

#include "sonde/core/errors.h"

namespace sonde::problems {
namespace {

constexpr int kLowUnits = 5;
constexpr unsigned kLanes = 1U << (kLowUnits - 1);
using Block = Eigen::Array<double, kLanes, 1>;

unsigned Parity(unsigned bits) { return std::popcount(bits) & 1U; }

// Which of the low units are busy in a lane, given the parity of their number.
unsigned LowState(unsigned lane, unsigned parity) { return lane << 1 | (Parity(lane) ^ parity); }

template <typename Formula>
Block ByLowState(unsigned parity, Formula formula) {
  Block block;
  for (unsigned lane = 0; lane < kLanes; ++lane) block[lane] = formula(LowState(lane, parity));
  return block;
}

template <unsigned kBit>
void FlipLanes(const Block& block, Block& flipped) {
#pragma GCC unroll 16
  for (unsigned lane = 0; lane < kLanes; ++lane) flipped[lane] = block[lane ^ kBit];
}

// The calls that go to `unit` because the units ahead of it in a list are busy.
struct Dispatch {
  // Zero in the lanes where it, or one of those, is a low unit and free.
  Block rate;
  int unit = 0;
  // The others of them, as a mask of the block's number.
  unsigned high_units = 0;
};

// For the blocks whose low units have one parity. Rates are in units of the service rate.
struct Rates {
  Rates(const Vector& loads, const Preferences& preferences, unsigned parity) {
    const auto units = static_cast<int>(loads.size());
    for (int region = 0; region < units; ++region) {
      unsigned needed = 0;
      for (const int unit : preferences[region]) {
        needed |= 1U << unit;
        const auto rate = [&](unsigned low) {
          return (needed & ~low) % (2 * kLanes) == 0 ? loads[region] : 0;
        };
        dispatches.push_back({ByLowState(parity, rate), unit, needed >> kLowUnits});
      }
    }
    for (int unit = 0; unit < kLowUnits; ++unit)
      is_free[unit] = ByLowState(parity, [&](unsigned low) { return 1 - (low >> unit & 1); });
    for (int high = 0; high <= std::max(0, units - kLowUnits); ++high) {
      holding_times.push_back(ByLowState(parity, [&](unsigned low) {
        const int busy = high + std::popcount(low);
        return 1 / (busy + (busy < units ? loads.sum() : 0));
      }));
    }
  }

  // The regions' lists, end to end.
  std::vector<Dispatch> dispatches;
  std::array<Block, kLowUnits> is_free;
  // By the number of busy units that are not low.
  std::vector<Block> holding_times;
};

// With fewer than five units, the lanes of the missing ones start at 0 and stay there.
class Chain {
 public:
  // Each number of busy units starts with its exact probability, which the sweeps then preserve.
  Chain(const Vector& loads, const Preferences& preferences)
      : units_(static_cast<int>(loads.size())),
        high_units_(std::max(0, units_ - kLowUnits)),
        rates_{Rates(loads, preferences, 0), Rates(loads, preferences, 1)} {
    for (std::vector<Block>& half : halves_) half.assign(1U << high_units_, Block::Zero());
    Vector shares = BusyCountProbabilities(units_, loads.sum());
    double states = 1;
    for (int busy = 0; busy <= units_; ++busy) {
      shares[busy] /= states;
      states = states * (units_ - busy) / (busy + 1);
    }
    for (unsigned state = 0; state < 1U << units_; ++state) At(state) = shares[std::popcount(state)];
  }

  // Returns the sum of the absolute changes.
  double Sweep(double relaxation) {
    Block changes = Block::Zero();
    for (const unsigned parity : {0U, 1U}) {
      for (unsigned high = 0; high < 1U << high_units_; ++high) {
        Block& block = halves_[parity][high];
        const Block change = relaxation * (Balanced(parity, high) - block);
        block += change;
        changes += change.abs();
      }
    }
    return changes.sum();
  }

  Vector Probabilities() {
    Vector probabilities(1U << units_);
    for (unsigned state = 0; state < 1U << units_; ++state) probabilities[state] = std::max(0.0, At(state));
    return probabilities / probabilities.sum();
  }

 private:
  double& At(unsigned state) { return halves_[Parity(state)][state >> kLowUnits][(state >> 1) % kLanes]; }

  // The probabilities at which the flow out of each state of a block equals the flow in.
  Block Balanced(unsigned parity, unsigned high) const {
    const std::vector<Block>& others = halves_[1 - parity];
    const Rates& rates = rates_[parity ^ Parity(high)];
    std::array<Block, kLowUnits> low;
    low[0] = others[high];
    FlipLanes<1>(low[0], low[1]);
    FlipLanes<2>(low[0], low[2]);
    FlipLanes<4>(low[0], low[3]);
    FlipLanes<8>(low[0], low[4]);

    Block inflow = Block::Zero();
    for (int unit = 0; unit < kLowUnits; ++unit) inflow += rates.is_free[unit] * low[unit];
    for (unsigned free = ~high & ((1U << high_units_) - 1); free != 0; free &= free - 1)
      inflow += others[high | (free & -free)];
    for (auto list = rates.dispatches.begin(); list != rates.dispatches.end(); list += units_) {
      for (auto next = list; next != list + units_ && (next->high_units & ~high) == 0; ++next) {
        const int unit = next->unit;
        inflow += next->rate * (unit < kLowUnits ? low[unit] : others[high ^ 1U << (unit - kLowUnits)]);
      }
    }
    return inflow * rates.holding_times[std::popcount(high)];
  }

  int units_;
  int high_units_;
  std::array<Rates, 2> rates_;
  std::array<std::vector<Block>, 2> halves_;
};

}  // namespace

Vector SolveChain(const Vector& loads, const Preferences& preferences, double tolerance) {
  constexpr int kMostSweeps = 10000;
  constexpr int kSweepsToProgress = 5;
  Chain chain(loads, preferences);
  // Young's factor. The rate of the slowest mode is a rough fit to zones of 4 to 16 units.
  const double utilization = std::min(1.0, loads.mean());
  const double slowest_rate = 0.9 + 2 * utilization * utilization;
  const double jacobi_radius = std::max(0.0, 1 - slowest_rate / (1 + 2 * utilization * loads.size()));
  double relaxation = 2 / (1 + std::sqrt(1 - jacobi_radius * jacobi_radius));
  double earlier_change = HUGE_VAL;
  for (int sweep = 1; sweep <= kMostSweeps; ++sweep) {
    const double change = chain.Sweep(relaxation);
    if (change < tolerance) return chain.Probabilities();
    if (sweep % kSweepsToProgress != 0) continue;
    // The chain is not reversible, so that factor can be too large. Gauss-Seidel always converges.
    if (change > earlier_change / 2) relaxation = (1 + relaxation) / 2;
    earlier_change = change;
  }
  throw NumericalError("the hypercube queue did not reach its tolerance");
}

}  // namespace sonde::problems
