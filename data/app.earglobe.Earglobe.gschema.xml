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
    <key name="record-input" type="(sii)">
      <default>('', 0, 0)</default>
      <summary>The recorder's sound input: its name, the number of inputs and the sample rate</summary>
    </key>
    <key name="record-cameras" type="as">
      <default>[]</default>
      <summary>The cameras that the recorder used last, which it offers again</summary>
    </key>
    <key name="record-settings" type="a{say}">
      <default>{}</default>
      <summary>The recorder's settings, with the keys of a project</summary>
    </key>
    <key name="record-folder" type="s">
      <default>''</default>
      <summary>The address of the folder that takes go to</summary>
    </key>
  </schema>
</schemalist>
