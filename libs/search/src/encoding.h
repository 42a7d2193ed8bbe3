#pragma once

#include "sonde/search/space.h"

namespace sonde::search {

// Between points and their features.
class Encoding {
 public:
  explicit Encoding(std::vector<Variable> variables);

  const std::vector<Variable>& variables() const { return variables_; }
  const std::vector<Index>& owners() const { return owners_; }

  Matrix Encode(const Matrix& points) const;
  Matrix Decode(const Matrix& features) const;

 private:
  // The features of one variable that is not fixed.
  struct Part {
    Index variable = 0;
    Index first_feature = 0;
    // For each label (a column), the features that are 1: its own, or one for each letter that can differ.
    Eigen::MatrixXi indicators;
  };

  Eigen::MatrixXi AddIndicators(Index variable);

  std::vector<Variable> variables_;
  std::vector<Index> owners_;
  std::vector<Part> parts_;
};

}  // namespace sonde::search
