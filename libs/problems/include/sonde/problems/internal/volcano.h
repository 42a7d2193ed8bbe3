#pragma once

#include <filesystem>

#include "sonde/core/matrix.h"

namespace sonde::problems {

inline constexpr double kVolcanoCellInMetres = 10;

// The 87 x 61 heights of Maunga Whau in metres, from a CSV file without a header. Throws InputError, naming
// the line, if the file holds anything else.
Matrix ReadVolcano(const std::filesystem::path& path);

}  // namespace sonde::problems
