// Cleave::io, Cleave::jit and Cleave::simulation add this file to a program, so that it finds the standard modules, the
// importer and the mesher wherever it is put. It is weak, since several of the program's libraries may have it.
extern "C" [[gnu::weak]] const char* const cleave_installation = CLEAVE_INSTALLATION;
