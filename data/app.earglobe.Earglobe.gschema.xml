<?xml version="1.0" encoding="UTF-8"?>
<schemalist gettext-domain="earglobe">
  <schema id="app.earglobe.Earglobe" path="/app/earglobe/Earglobe/">
    <key name="window-width" type="i">
      <default>1360</default>
      <summary>The width of a new window</summary>
    </key>
    <key name="window-height" type="i">
      <default>860</default>
      <summary>The height of a new window</summary>
    </key>
    <key name="window-maximized" type="b">
      <default>false</default>
      <summary>Whether a new window is maximized</summary>
    </key>
    <key name="recent-projects" type="as">
      <default>[]</default>
      <summary>The addresses of the projects that were used last, the latest first</summary>
    </key>
  </schema>
</schemalist>
