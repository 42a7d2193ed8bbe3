#pragma once

#include "sonde/core/matrix.h"

namespace sonde::search {

// The features of labels, one a row, from their descriptors. docs/methods/model.md describes the method.
Matrix DescriptorFeatures(const Matrix& descriptors);

}  // namespace sonde::search
