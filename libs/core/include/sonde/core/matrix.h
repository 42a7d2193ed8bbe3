#pragma once

#include <Eigen/Core>

// Eigen 5 has these two only in Eigen::placeholders, where Eigen 3.4 deprecates them.
#if EIGEN_VERSION_AT_LEAST(3, 4, 90)
namespace Eigen {
using placeholders::all;
using placeholders::last;
}  // namespace Eigen
#endif

namespace sonde {

// Wherever a matrix holds points, each row is one.
using Matrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;
using Index = Eigen::Index;

}  // namespace sonde
