#pragma once

#include <vector>

#include "sonde/core/random.h"
#include "sonde/search/space.h"

namespace sonde::cagebo {

// Proposes points near given ones, in the directions in which feasible points differ. All are held as
// features.
class Grafter {
 public:
  // The candidates of `pool` are the feasible examples.
  explicit Grafter(search::Space pool);

  // A change of the row `parent` of `stock`, whose other rows are good points too. Numbers are not yet
  // rounded or clamped.
  Vector Propose(const Matrix& stock, Index parent, Rng& rng) const;

 private:
  // The features of a variable that is not fixed.
  struct Block {
    Index first = 0;
    Index size = 0;
    bool has_labels = false;
  };

  Vector Donor(const Matrix& stock, const Vector& parent, Rng& rng) const;

  search::Space pool_;
  Matrix examples_;  // A column for each.
  std::vector<Block> blocks_;
};

}  // namespace sonde::cagebo
