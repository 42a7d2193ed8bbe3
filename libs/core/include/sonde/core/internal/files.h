#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace sonde {

// All the bytes of a file. Throws InputError with the path and the system's reason, or if there are too many.
std::string ReadFile(const std::filesystem::path& path, std::optional<std::size_t> most_megabytes = {});
std::string ReadStandardInput(std::size_t most_megabytes);

// Creates the folder if need be. Readers, and a crash, see the old content or the new, never a part.
// Throws std::system_error with the path.
void WriteFileAtomically(const std::filesystem::path& path, std::string_view content);

}  // namespace sonde
