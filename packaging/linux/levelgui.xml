<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-levelgui-project">
    <comment>levelgui project</comment>
    <icon name="levelgui"/>
    <glob pattern="*.lvl"/>
    <magic priority="60"><match type="string" offset="0:40" value="levelgui project"/></magic>
  </mime-type>
</mime-info>
