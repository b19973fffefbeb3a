<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>app.earglobe.Earglobe</id>
  <name>Earglobe</name>
  <summary>See where sound comes from</summary>
  <metadata_license>CC0-1.0</metadata_license>
  <project_license>GPL-3.0-or-later</project_license>
  <description>
    <p>
      Earglobe is an acoustic camera. It reads a recording from a microphone or hydrophone array,
      aligns a 360° clip with it by their sound, and paints calibrated sound levels over the picture.
    </p>
    <p>It exports maps, spectra, comparison reports, sound for listening and annotated 360° video.</p>
  </description>
  <launchable type="desktop-id">app.earglobe.Earglobe.desktop</launchable>
  <provides>
    <binary>earglobe</binary>
    <binary>earglobe-cli</binary>
    <mediatype>application/x-earglobe-project</mediatype>
  </provides>
  <content_rating type="oars-1.1"/>
</component>
