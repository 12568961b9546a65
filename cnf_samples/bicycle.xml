<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<featureModel>
	<struct>
		<and abstract="true" mandatory="true" name="bicycle">
			<alt abstract="true" mandatory="true" name="use">
				<feature name="city"/>
				<feature name="offroad"/>
			</alt>
			<alt abstract="true" mandatory="true" name="frame">
				<feature name="steel_frame"/>
				<feature name="carbon_frame"/>
			</alt>
			<feature name="motor">
				<description>Helps up to 25 km/h.</description>
			</feature>
			<feature name="disc_brakes"/>
			<feature name="suspension"/>
			<feature name="racing_bars"/>
		</and>
	</struct>
	<constraints>
		<rule><imp><var>motor</var><var>disc_brakes</var></imp></rule>
		<rule><imp><var>offroad</var><not><var>racing_bars</var></not></imp></rule>
		<rule><imp><conj><var>offroad</var><var>steel_frame</var></conj><var>motor</var></imp></rule>
		<rule>
			<imp>
				<disj>
					<conj><var>offroad</var><var>carbon_frame</var></conj>
					<conj><var>motor</var><var>disc_brakes</var></conj>
				</disj>
				<var>suspension</var>
			</imp>
		</rule>
	</constraints>
</featureModel>
