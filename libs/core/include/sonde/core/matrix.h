#pragma once

#include <Eigen/Core>

namespace sonde {

// Wherever a matrix holds points, each row is one.
using Matrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;
using Index = Eigen::Index;

}  // namespace sonde
