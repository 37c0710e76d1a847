#include <gmock/gmock.h>

#include "support/environment.h"
#include "system/cache_file.h"

namespace cleave::test {
namespace {

std::filesystem::path only_file_in(const std::filesystem::path& folder) {
  return std::filesystem::directory_iterator(folder)->path();
}

TEST(Cache, AWholeEntryUnderAnotherKeysNameIsNotTaken) {
  const TempDir folder;
  const system::CacheFile vase(folder / "a", "vase", ".cells");
  const system::CacheFile bowl(folder / "b", "bowl", ".cells");
  vase.store({"the vase's cells", ""});
  bowl.store({"the bowl's cells"});

  std::filesystem::copy_file(only_file_in(folder / "a"), only_file_in(folder / "b"),
                             std::filesystem::copy_options::overwrite_existing);

  EXPECT_THAT(vase.load(), testing::Optional(testing::ElementsAre("the vase's cells", "")));
  EXPECT_EQ(bowl.load(), std::nullopt);
}

TEST(Cache, WhatAnotherMachineIsWritingStaysUntilItIsAWeekOld) {
  const TempDir folder;
  const std::string recent = folder.write(".cleave-00000000-0123456789abcdef", "half an entry");
  const std::string old = folder.write(".cleave-00000000-fedcba9876543210", "half an entry");
  std::filesystem::last_write_time(old, std::filesystem::last_write_time(old) - std::chrono::days(8));

  system::CacheFile(folder.path(), "vase", ".cells").store({"cells"});

  EXPECT_TRUE(std::filesystem::exists(recent));
  EXPECT_FALSE(std::filesystem::exists(old));
}

}  // namespace
}  // namespace cleave::test
