<sf:RegistroAlta xmlns:sf="https://www2.agenciatributaria.gob.es/static_files/common/internet/dep/aplicaciones/es/aeat/tike/cont/ws/SuministroInformacion.xsd">
  <sf:IDVersion>1.0</sf:IDVersion>
  <sf:IDFactura>
    <sf:IDEmisorFactura>B00000026</sf:IDEmisorFactura>
    <sf:NumSerieFactura>F2026-000001</sf:NumSerieFactura>
    <sf:FechaExpedicionFactura>09-12-2026</sf:FechaExpedicionFactura>
  </sf:IDFactura>
  <sf:RefExterna>01a25b63-d900-77f9-8126-27b700000001</sf:RefExterna>
  <sf:NombreRazonEmisor>Café de Ejemplo SL</sf:NombreRazonEmisor>
  <sf:TipoFactura>F1</sf:TipoFactura>
  <sf:DescripcionOperacion>Asesoría de hostelería</sf:DescripcionOperacion>
  <sf:Destinatarios>
    <sf:IDDestinatario>
      <sf:NombreRazon>Cliente de Ejemplo SA</sf:NombreRazon>
      <sf:NIF>A00000075</sf:NIF>
    </sf:IDDestinatario>
  </sf:Destinatarios>
  <sf:Desglose>
    <sf:DetalleDesglose>
      <sf:Impuesto>01</sf:Impuesto>
      <sf:ClaveRegimen>01</sf:ClaveRegimen>
      <sf:CalificacionOperacion>S1</sf:CalificacionOperacion>
      <sf:TipoImpositivo>21.00</sf:TipoImpositivo>
      <sf:BaseImponibleOimporteNoSujeto>480.00</sf:BaseImponibleOimporteNoSujeto>
      <sf:CuotaRepercutida>100.80</sf:CuotaRepercutida>
    </sf:DetalleDesglose>
  </sf:Desglose>
  <sf:CuotaTotal>100.80</sf:CuotaTotal>
  <sf:ImporteTotal>580.80</sf:ImporteTotal>
  <sf:Encadenamiento>
    <sf:PrimerRegistro>S</sf:PrimerRegistro>
  </sf:Encadenamiento>
  <sf:SistemaInformatico>
    <sf:NombreRazon>Productora de Ejemplo SL</sf:NombreRazon>
    <sf:NIF>B00000018</sf:NIF>
    <sf:NombreSistemaInformatico>Fiscal</sf:NombreSistemaInformatico>
    <sf:IdSistemaInformatico>FI</sf:IdSistemaInformatico>
    <sf:Version>1.0</sf:Version>
    <sf:NumeroInstalacion>01a25b51-8980-70da-9db3-3def00000002/1</sf:NumeroInstalacion>
    <sf:TipoUsoPosibleSoloVerifactu>S</sf:TipoUsoPosibleSoloVerifactu>
    <sf:TipoUsoPosibleMultiOT>S</sf:TipoUsoPosibleMultiOT>
    <sf:IndicadorMultiplesOT>N</sf:IndicadorMultiplesOT>
  </sf:SistemaInformatico>
  <sf:FechaHoraHusoGenRegistro>2026-12-09T16:30:00+01:00</sf:FechaHoraHusoGenRegistro>
  <sf:TipoHuella>01</sf:TipoHuella>
  <sf:Huella>[signature of invoice]</sf:Huella>
</sf:RegistroAlta>
