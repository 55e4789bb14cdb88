# Builds the addon with node-gyp, for machines without CMake. It follows CMakeLists.txt.
{
  "targets": [
    {
      "target_name": "suitesparse",
      "type": "static_library",
      "sources": ["<!@(node scripts/gyp-settings.mjs suiteSparse sources)"],
      "include_dirs": ["<!@(node scripts/gyp-settings.mjs suiteSparse includes)"],
      "defines": ["<!@(node scripts/gyp-settings.mjs suiteSparse defines)"],
      "cflags": ["<!@(node scripts/gyp-settings.mjs suiteSparse flags)"],
      "xcode_settings": {
        "OTHER_CFLAGS": ["<!@(node scripts/gyp-settings.mjs suiteSparse flags)"]
      },
      "msvs_settings": {
        "VCCLCompilerTool": { "ForcedIncludeFiles": ["linalg/cholmod_blas.h"] }
      }
    },
    {
      "target_name": "coneprog",
      "dependencies": ["suitesparse"],
      "sources": ["<!@(node scripts/gyp-settings.mjs addon sources)"],
      "include_dirs": ["<!@(node scripts/gyp-settings.mjs addon includes)"],
      "defines": ["<!@(node scripts/gyp-settings.mjs addon defines)"],
      "cflags!": ["-fno-omit-frame-pointer"],
      "cflags_cc!": ["-fno-exceptions", "-fno-rtti", "-fno-strict-aliasing"],
      "cflags_cc": ["<!@(node scripts/gyp-settings.mjs addon flags)"],
      "conditions": [
        [
          "OS=='linux'",
          { "ldflags": ["-Wl,-z,nodelete", "-Wl,--version-script=../cmake/addon.map"] }
        ]
      ],
      "xcode_settings": {
        "GCC_ENABLE_CPP_EXCEPTIONS": "YES",
        "GCC_ENABLE_CPP_RTTI": "YES",
        "MACOSX_DEPLOYMENT_TARGET": "11.0",
        "OTHER_CPLUSPLUSFLAGS": ["<!@(node scripts/gyp-settings.mjs addon flags)"]
      },
      "defines!": ["_HAS_EXCEPTIONS=0"],
      "msvs_settings": {
        "VCCLCompilerTool": {
          "ExceptionHandling": 1,
          "RuntimeTypeInfo": "true",
          "AdditionalOptions": ["/utf-8", "/DNOMINMAX"]
        }
      }
    }
  ]
}
