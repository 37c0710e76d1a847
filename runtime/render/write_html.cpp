#include "io/base64.h"
#include "render/animation.h"

// The bytes of a file, which the assembler puts into the program.
#define EMBED(name, file)                                                                            \
  asm("# " CLEAVE_VIEWER_HASH "\n.pushsection .rodata\n.local " #name "\n" #name ": .incbin \"" file \
      "\"\n.byte 0\n.popsection");                                                                   \
  extern "C" const char name[]  // NOLINT(bugprone-macro-parentheses, modernize-avoid-c-arrays)

EMBED(cleave_viewer_page, CLEAVE_VIEWER "/page.html");
EMBED(cleave_viewer_script, CLEAVE_VIEWER "/viewer.js");
EMBED(cleave_three, CLEAVE_THREE "/three.min.js");
EMBED(cleave_three_loader, CLEAVE_THREE "/examples/js/loaders/GLTFLoader.js");
EMBED(cleave_three_orbit, CLEAVE_THREE "/examples/js/controls/OrbitControls.js");

namespace cleave::render {

std::string write_html(std::string_view glb) {
  constexpr std::size_t script_room = 1 << 20;  // bytes, for the page and its scripts
  std::string page = cleave_viewer_page;
  page.reserve(glb.size() / 3 * 4 + script_room);

  page += R"(<script id="animation" type="application/octet-stream">)";
  io::append_base64(page, glb);
  page += "</script>\n";
  for (const char* script : {cleave_three, cleave_three_loader, cleave_three_orbit, cleave_viewer_script}) {
    page.append("<script>\n").append(script).append("\n</script>\n");
  }
  page += "</body>\n</html>\n";
  return page;
}

}  // namespace cleave::render
