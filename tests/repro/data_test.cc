#include "sonde/repro/internal/data.h"

#include "sonde/core/internal/files.h"
#include "sonde/repro/internal/results.h"
#include "support/errors.h"
#include "support/temp_dir.h"

namespace sonde::repro {
namespace {

class Data : public ::testing::Test {
 protected:
  std::filesystem::path Put(const std::string& folder, const std::string& content = "abc") const {
    WriteFileAtomically(root / folder / file.name, content);
    return root / folder / file.name;
  }

  void ExpectSkipped(const std::string& reason) const {
    using ::testing::HasSubstr;
    EXPECT_THAT([&] { LocateData(file, sources); }, ::testing::ThrowsMessage<Unavailable>(::testing::AllOf(
                                                        HasSubstr(file.url), HasSubstr(reason))));
    EXPECT_FALSE(std::filesystem::exists(sources.cache));
  }

  const testing::TempDir dir;
  const std::filesystem::path root = dir.path();
  // The checksum is the example of FIPS 180.
  const DataFile file = {"abc.txt", "file://" + (root / "server/abc.txt").string(),
                         "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"};
  DataSources sources = {{root / "first", root / "second"}, root / "cache"};
};

TEST_F(Data, IsLookedForInOrder) {
  for (const char* folder : {"cache", "second", "first"}) {
    const auto path = Put(folder);
    EXPECT_EQ(LocateData(file, sources), path);
  }
}

TEST_F(Data, IsDownloadedOnce) {
  const auto served = Put("server");
  EXPECT_EQ(ReadFile(LocateData(file, sources)), "abc");
  std::filesystem::remove(served);
  EXPECT_EQ(LocateData(file, sources), root / "cache/abc.txt");
}

TEST_F(Data, AWrongChecksumIsRefusedEvenIfAGoodCopyFollows) {
  Put("first", "abd");
  Put("second");
  EXPECT_REFUSED(LocateData(file, sources), "first/abc.txt has the wrong checksum");
}

TEST_F(Data, AGitBlobIdServesAsAChecksum) {
  const DataFile known = {file.name, file.url,
                          "f2ba8f84ab5c1bce84a7b441cb1959cfc7093b7f"};  // git hash-object
  const auto path = Put("first");
  EXPECT_EQ(LocateData(known, sources), path);
  Put("first", "abd");
  EXPECT_REFUSED(LocateData(known, sources), "has the wrong checksum");
}

TEST_F(Data, AFailedDownloadLeavesNothingBehind) {
  ExpectSkipped("could not be downloaded");
  Put("server", "ab");
  ExpectSkipped("wrong checksum");
}

TEST_F(Data, OfflineMeansNoDownload) {
  Put("server");
  sources.is_offline = true;
  ExpectSkipped("offline");
}

TEST(Manifest, EveryFileHasAChecksumAndACredit) {
  const Manifest manifest = BuiltInManifest();
  ASSERT_FALSE(manifest.empty());
  for (const auto& [name, file] : manifest) {
    EXPECT_THAT(file.checksum, ::testing::MatchesRegex("[0-9a-f]{64}|[0-9a-f]{40}")) << name;
    EXPECT_FALSE(file.credit.empty()) << name;
  }
}

}  // namespace
}  // namespace sonde::repro
