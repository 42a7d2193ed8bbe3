#include "sonde/core/internal/files.h"

#include "support/errors.h"
#include "support/temp_dir.h"

namespace sonde {
namespace {

TEST(Files, AWriteReplacesTheWholeFileAndLeavesNothingElse) {
  const testing::TempDir dir;
  const auto path = dir.path() / "new" / "file";
  const std::string content = std::string(200000, '\0') + "\r\nend";
  WriteFileAtomically(path, content + content);
  WriteFileAtomically(path, content);
  EXPECT_EQ(ReadFile(path), content);
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(path.parent_path()), {}), 1);
}

TEST(Files, AReadKeepsToItsLimit) {
  const testing::TempDir dir;
  const auto path = dir.path() / "file";
  const std::string megabyte(1 << 20, 'x');
  WriteFileAtomically(path, megabyte);
  EXPECT_EQ(ReadFile(path, 1).size(), megabyte.size());
  WriteFileAtomically(path, megabyte + 'x');
  EXPECT_REFUSED(ReadFile(path, 1), "file is larger than the limit of 1 MB");
}

TEST(Files, ErrorsNameThePathAndTheCause) {
  const testing::TempDir dir;
  EXPECT_REFUSED(ReadFile(dir.path() / "absent"), "absent: No such file");
  EXPECT_REFUSED(ReadFile(dir.path()), "Is a directory");
  std::filesystem::create_directory(dir.path() / "folder");
  EXPECT_THROW(WriteFileAtomically(dir.path() / "folder", "text"), std::system_error);
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(dir.path()), {}), 1);
}

}  // namespace
}  // namespace sonde
